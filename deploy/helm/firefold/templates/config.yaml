{{- $name := include "firefold.name" . }}
{{- $hosts := splitList " " (include "firefold.natsHosts" .) }}
{{- if and .Values.nats.externalUrl (not .Values.secrets.existingSecret) }}
{{- fail "nats.externalUrl needs that server's password; put it in a Secret of your own as nats-password, and set secrets.existingSecret" }}
{{- end }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}
  labels: { app.kubernetes.io/name: firefold }
data:
  FIREFOLD_COORDINATOR: {{ $name }}-coordinator:7400
  FIREFOLD_HTTP: 0.0.0.0:7401
  FIREFOLD_TOKEN_FILE: /etc/firefold/secret/token
  FIREFOLD_NATS: {{ .Values.nats.externalUrl | default (printf "nats://%s:4222" (join ":4222,nats://" $hosts)) | quote }}
  FIREFOLD_NATS_USER: {{ .Values.nats.user | quote }}
  FIREFOLD_NATS_PASSWORD_FILE: /etc/firefold/secret/nats-password
  {{- if .Values.highAvailability }}
  FIREFOLD_STORE: nats
  {{- end }}
  {{- if .Values.tls.enabled }}
  FIREFOLD_TLS_CERT: /etc/firefold/tls/tls.crt
  FIREFOLD_TLS_KEY: /etc/firefold/tls/tls.key
  FIREFOLD_TLS_CA: /etc/firefold/tls/ca.crt
  {{- if not .Values.nats.externalUrl }}
  FIREFOLD_NATS_CA: /etc/firefold/tls/ca.crt
  {{- end }}
  {{- end }}
