{{- if not .Values.nats.externalUrl }}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "firefold.name" . }}-nats
  labels: { app.kubernetes.io/name: firefold }
data:
  nats.conf: |
    listen: 0.0.0.0:4222
    http: 0.0.0.0:8222

    authorization {
      {{- if .Values.secrets.agentToken }}
      users: [
        { user: {{ .Values.nats.user }}, password: $NATS_PASSWORD }
        {
          user: {{ .Values.nats.user }}-agent
          password: $NATS_AGENT_PASSWORD
          permissions: { subscribe: "firefold.barrier.*", publish: { deny: ">" } }
        }
      ]
      {{- else }}
      user: {{ .Values.nats.user }}
      password: $NATS_PASSWORD
      {{- end }}
    }
    {{- if .Values.tls.enabled }}

    tls { cert_file: /etc/firefold/tls/tls.crt, key_file: /etc/firefold/tls/tls.key, timeout: 5 }
    {{- end }}
    {{- if .Values.highAvailability }}

    server_name: $POD_NAME
    jetstream {
      store_dir: /data
      # Its default is a share of what is free at each start, which can be less than it holds.
      max_file_store: {{ mul .Values.storage.gibibytes 900 }}MB
      {{- with .Values.nats.syncInterval }}
      sync_interval: {{ . | quote }}
      {{- end }}
    }
    cluster {
      name: {{ include "firefold.name" . }}
      listen: 0.0.0.0:6222
      routes: $NATS_ROUTES
      no_advertise: true
      authorization { user: route, password: $NATS_PASSWORD, timeout: 5 }
      {{- if .Values.tls.enabled }}
      tls {
        cert_file: /etc/firefold/tls/tls.crt
        key_file: /etc/firefold/tls/tls.key
        ca_file: /etc/firefold/tls/ca.crt
        timeout: 5
      }
      {{- end }}
    }
    {{- end }}
{{- end }}
