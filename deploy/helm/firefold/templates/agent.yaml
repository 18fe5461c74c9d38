{{- $self := list . "agent" }}
{{- $cpus := int .Values.agents.cpus }}
{{- $hasOwnLogin := and .Values.secrets.agentToken (not .Values.nats.externalUrl) }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "firefold.name" . }}-agent
  labels: {{- include "firefold.labels" $self | nindent 4 }}
spec:
  {{- if or .Values.autoscaling.enabled (kindIs "invalid" .Values.agents.replicas) }}
  # No replicas here, so that an upgrade does not undo "kubectl scale" or an autoscaler.
  {{- else }}
  replicas: {{ .Values.agents.replicas }}
  {{- end }}
  # An extra pod might find no free CPU, and then hold the upgrade up for ever.
  strategy: { type: RollingUpdate, rollingUpdate: { maxSurge: 0, maxUnavailable: 50% } }
  selector:
    matchLabels: {{- include "firefold.selector" $self | nindent 6 }}
  template:
    metadata:
      labels: {{- include "firefold.labels" $self | nindent 8 }}
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '7401'
        checksum/config: {{ include (print .Template.BasePath "/config.yaml") . | sha256sum }}
    spec:
      {{- include "firefold.pod" (list . .Values.agents) | nindent 6 }}
      terminationGracePeriodSeconds: 15
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "firefold.selector" $self | nindent 14 }}
      containers:
        - name: agent
          {{- include "firefold.container" . | nindent 10 }}
          args: [agent, --health, '0.0.0.0:7402']
          {{- if $hasOwnLogin }}
          # This user may only hear barriers, and so cannot reach jobs in JetStream.
          env: [{ name: FIREFOLD_NATS_USER, value: {{ .Values.nats.user }}-agent }]
          {{- end }}
          ports:
            - { name: http, containerPort: 7401 }
            - { name: grpc-health, containerPort: 7402 }
          {{- include "firefold.probes" . | nindent 10 }}
          # An agent starts a thread for each whole CPU of its limit.
          {{- with .Values.agents.resources }}
          resources: {{- toYaml . | nindent 12 }}
          {{- else }}
          resources:
            requests: { cpu: '{{ $cpus }}', memory: {{ add 128 (mul 64 $cpus) }}Mi }
            limits: { cpu: '{{ $cpus }}', memory: {{ add 512 (mul 256 $cpus) }}Mi }
          {{- end }}
          volumeMounts: {{- include "firefold.secretMounts" . | nindent 12 }}
      volumes: {{- include "firefold.clientVolumes" (list . (ternary "agent-token" "token" .Values.secrets.agentToken) (ternary "agent-token" "nats-password" $hasOwnLogin)) | nindent 8 }}
