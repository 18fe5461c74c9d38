{{- $name := printf "%s-coordinator" (include "firefold.name" .) }}
{{- $self := list . "coordinator" }}
# A Deployment, because Kubernetes never replaces a StatefulSet's pod on a node that has been powered off.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ $name }}
  labels: {{- include "firefold.labels" $self | nindent 4 }}
spec:
  {{- if .Values.highAvailability }}
  replicas: 2
  # With a third pod during an upgrade, the two that stay could end up on one node.
  strategy: { type: RollingUpdate, rollingUpdate: { maxSurge: 0, maxUnavailable: 1 } }
  {{- else }}
  replicas: 1
  # The state directory has one owner at a time.
  strategy: { type: Recreate }
  {{- end }}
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
      {{- include "firefold.pod" (list . .Values.coordinator) | nindent 6 }}
      {{- if .Values.highAvailability }}
      {{- include "firefold.spread" $self | nindent 6 }}
      {{- end }}
      terminationGracePeriodSeconds: 30
      containers:
        - name: coordinator
          {{- include "firefold.container" . | nindent 10 }}
          args:
            - coordinator
            - --listen
            - 0.0.0.0:7400
            {{- if .Values.highAvailability }}
            - --advertise
            - $(POD_IP):7400
            # NATS needs the rest of its volume for its own log.
            - --max-store
            - {{ mul .Values.storage.gibibytes 700 }}Mi
            {{- else }}
            - --state-dir
            - /data/state
            {{- end }}
            {{- if .Values.secrets.agentToken }}
            - --agent-token-file
            - /etc/firefold/secret/agent-token
            {{- end }}
            {{- with .Values.coordinator.retention }}
            - --retention
            - {{ . }}
            {{- end }}
          {{- if .Values.highAvailability }}
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
          {{- end }}
          ports:
            - { name: grpc, containerPort: 7400 }
            - { name: http, containerPort: 7401 }
          {{- include "firefold.probes" . | nindent 10 }}
          resources: {{- toYaml .Values.coordinator.resources | nindent 12 }}
          volumeMounts:
            {{- if not .Values.highAvailability }}
            - { name: state, mountPath: /data }
            {{- end }}
            {{- include "firefold.secretMounts" . | nindent 12 }}
      volumes:
        {{- if not .Values.highAvailability }}
        - name: state
          persistentVolumeClaim: { claimName: state-{{ $name }}-0 }
        {{- end }}
        - name: secret
          secret: { secretName: {{ include "firefold.secret" . }} }
        {{- if .Values.tls.enabled }}
        - name: tls
          secret: { secretName: {{ include "firefold.tlsSecret" . }} }
        {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "firefold.labels" $self | nindent 4 }}
spec:
  # Clients get every coordinator's address, and so pass over a dead one before Kubernetes knows of it.
  clusterIP: None
  # A coordinator that lacks NATS is not ready, but clients must still reach it to learn why.
  publishNotReadyAddresses: true
  selector: {{- include "firefold.selector" $self | nindent 4 }}
  ports:
    - { name: grpc, port: 7400, targetPort: grpc }
    - { name: http, port: 7401, targetPort: http }
{{- if not .Values.highAvailability }}
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: state-{{ $name }}-0
  labels: {{- include "firefold.labels" $self | nindent 4 }}
  # The jobs outlive "helm uninstall", and a change to highAvailability.
  annotations: { helm.sh/resource-policy: keep }
spec: {{- include "firefold.claim" . | nindent 2 }}
{{- end }}
