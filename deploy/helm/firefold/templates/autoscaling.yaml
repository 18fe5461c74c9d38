{{- if .Values.autoscaling.enabled }}
{{- $name := include "firefold.name" . }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}-agent
  labels: {{- include "firefold.labels" (list . "agent") | nindent 4 }}
spec:
  scaleTargetRef:
    name: {{ $name }}-agent
  minReplicaCount: {{ .Values.autoscaling.minAgents }}
  maxReplicaCount: {{ .Values.autoscaling.maxAgents }}
  pollingInterval: 10
  # This one is for the last agent, and the window below for all others.
  cooldownPeriod: {{ .Values.autoscaling.calmSeconds }}
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: { stabilizationWindowSeconds: {{ .Values.autoscaling.calmSeconds }} }
  # While no coordinator answers, jobs go on with one agent rather than wait with none.
  fallback: { failureThreshold: 12, replicas: 1 }
  triggers:
    - type: metrics-api
      metricType: AverageValue
      metadata:
        url: http://{{ $name }}-coordinator.{{ .Release.Namespace }}.svc:7401/demand
        valueLocation: threads
        # The threads of one agent.
        targetValue: '{{ .Values.agents.cpus }}'
{{- end }}
