{{- $name := include "firefold.name" . }}
{{- if not .Values.secrets.existingSecret }}
{{- $known := (lookup "v1" "Secret" .Release.Namespace $name).data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  labels: { app.kubernetes.io/name: firefold }
data:
  {{- range list "token" "agent-token" "nats-password" }}
  {{ . }}: {{ get $known . | default (randAlphaNum 40 | b64enc) }}
  {{- end }}
{{- end }}
{{- if and .Values.tls.enabled (not .Values.tls.existingSecret) }}
{{- $known := (lookup "v1" "Secret" .Release.Namespace (include "firefold.tlsSecret" .)).data }}
---
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "firefold.tlsSecret" . }}
  labels: { app.kubernetes.io/name: firefold }
type: kubernetes.io/tls
{{- if $known }}
data: {{- toYaml $known | nindent 2 }}
{{- else }}
{{- $service := printf "%s-coordinator" $name }}
{{- $inCluster := printf "%s.%s.svc" $service .Release.Namespace }}
{{- $names := list $service (printf "%s.%s" $service .Release.Namespace) $inCluster (printf "%s.cluster.local" $inCluster) "localhost" (printf "%s-nats" $name) }}
{{- range until 3 }}
{{- $names = append $names (printf "%s-nats-%d.%s-nats-cluster" $name . $name) }}
{{- end }}
{{- $authority := genCA $name 3650 }}
{{- $pair := genSignedCert $service (list "127.0.0.1" "::1") $names 3650 $authority }}
data:
  ca.crt: {{ $authority.Cert | b64enc }}
  tls.crt: {{ $pair.Cert | b64enc }}
  tls.key: {{ $pair.Key | b64enc }}
{{- end }}
{{- end }}
