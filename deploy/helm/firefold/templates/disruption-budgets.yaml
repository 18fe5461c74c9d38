{{- if .Values.highAvailability }}
{{- range ternary (list "coordinator" "nats") (list "coordinator") (not .Values.nats.externalUrl) }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ include "firefold.name" $ }}-{{ . }}
  labels: {{- include "firefold.labels" (list $ .) | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "firefold.selector" (list $ .) | nindent 6 }}
{{- end }}
{{- end }}
