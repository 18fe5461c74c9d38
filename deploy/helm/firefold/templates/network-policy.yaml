{{- define "firefold.peers" -}}
{{- $ := index . 0 -}}
podSelector:
  {{- if $.Values.selectByRelease }}
  matchLabels: { app.kubernetes.io/instance: {{ $.Release.Name | quote }} }
  {{- end }}
  matchExpressions:
    - { key: app.kubernetes.io/component, operator: In, values: [{{ join ", " (rest .) }}] }
{{- end }}
{{- if .Values.networkPolicy }}
{{- $name := include "firefold.name" . }}
{{- $isWatched := or .Values.monitoring.serviceMonitor .Values.monitoring.alerts }}
# Firefold's own pods may look names up and reach the coordinator and NATS, and nothing else.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}
  labels: { app.kubernetes.io/name: firefold }
spec:
  {{- include "firefold.peers" (list . "coordinator" "agent" "client") | nindent 2 }}
  policyTypes: [Ingress, Egress]
  ingress:
    # Any pod of this namespace that calls itself a client may submit, if it has the token.
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/component, operator: In, values: [agent, client] }
      ports: [{ port: 7400 }]
    {{- if .Values.highAvailability }}
    # A standby passes requests on to the leader.
    - from:
        - {{- include "firefold.peers" (list . "coordinator") | nindent 10 }}
      ports: [{ port: 7400 }, { port: 7401 }]
    {{- end }}
    - from:
        - namespaceSelector:
            matchLabels: { firefold-monitoring: 'true' }
        {{- if $isWatched }}
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: {{ .Values.monitoring.namespace | quote }} }
        {{- end }}
        {{- if .Values.autoscaling.enabled }}
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: {{ .Values.autoscaling.kedaNamespace | quote }} }
        {{- end }}
      ports: [{ port: 7401 }]
  egress:
    {{- if .Values.nats.externalUrl }}
    - ports:
        {{- range splitList "," .Values.nats.externalUrl | compact }}
        - port: {{ (urlParse .).host | regexFind ":[0-9]+$" | trimPrefix ":" | default "4222" }}
        {{- end }}
    {{- else }}
    - to:
        - {{- include "firefold.peers" (list . "nats") | nindent 10 }}
      ports: [{ port: 4222 }]
    {{- end }}
    - to:
        - {{- include "firefold.peers" (list . "coordinator") | nindent 10 }}
      ports: [{ port: 7400 }{{ if .Values.highAvailability }}, { port: 7401 }{{ end }}]
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
{{- if not .Values.nats.externalUrl }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-nats
  labels: {{- include "firefold.labels" (list . "nats") | nindent 4 }}
spec:
  {{- include "firefold.peers" (list . "nats") | nindent 2 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - {{- include "firefold.peers" (list . "coordinator" "agent") | nindent 10 }}
      ports: [{ port: 4222 }]
    {{- if .Values.highAvailability }}
    - from:
        - {{- include "firefold.peers" (list . "nats") | nindent 10 }}
      ports: [{ port: 6222 }]
  egress:
    - to:
        - {{- include "firefold.peers" (list . "nats") | nindent 10 }}
      ports: [{ port: 6222 }]
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    {{- end }}
{{- end }}
{{- end }}
