{{- if not .Values.nats.externalUrl }}
{{- $name := printf "%s-nats" (include "firefold.name" .) }}
{{- $self := list . "nats" }}
{{- $isReplicated := .Values.highAvailability }}
apiVersion: apps/v1
kind: {{ ternary "StatefulSet" "Deployment" $isReplicated }}
metadata:
  name: {{ $name }}
  labels: {{- include "firefold.labels" $self | nindent 4 }}
spec:
  {{- if $isReplicated }}
  replicas: 3
  serviceName: {{ $name }}-cluster
  # No server is ready until a second one is up.
  podManagementPolicy: Parallel
  volumeClaimTemplates:
    - metadata: { name: data }
      spec: {{- include "firefold.claim" . | nindent 8 }}
  {{- else }}
  # One server with no storage is enough: a barrier is repeated until it is answered.
  replicas: 1
  # Two servers side by side would not hear each other's barriers.
  strategy: { type: Recreate }
  {{- end }}
  selector:
    matchLabels: {{- include "firefold.selector" $self | nindent 6 }}
  template:
    metadata:
      labels: {{- include "firefold.labels" $self | nindent 8 }}
      annotations:
        checksum/config: {{ include (print .Template.BasePath "/nats-config.yaml") . | sha256sum }}
    spec:
      {{- include "firefold.pod" (list . .Values.nats) | nindent 6 }}
      {{- if $isReplicated }}
      {{- include "firefold.spread" $self | nindent 6 }}
      {{- end }}
      containers:
        - name: nats
          image: {{ .Values.nats.image }}
          command: [nats-server, --config, /etc/nats/nats.conf]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: {{ include "firefold.secret" . }}, key: nats-password }
            # The quotes keep nats-server from reading a password such as 1e5 as a number.
            - { name: NATS_PASSWORD, value: '"$(PASSWORD)"' }
            {{- if .Values.secrets.agentToken }}
            - name: AGENT_TOKEN
              valueFrom:
                secretKeyRef: { name: {{ include "firefold.secret" . }}, key: agent-token }
            - { name: NATS_AGENT_PASSWORD, value: '"$(AGENT_TOKEN)"' }
            {{- end }}
            {{- if $isReplicated }}
            - name: NATS_ROUTES
              value: '[{{ range $at, $host := splitList " " (include "firefold.natsHosts" .) }}{{ if $at }}, {{ end }}"nats://route:$(PASSWORD)@{{ $host }}:6222"{{ end }}]'
            - name: POD_NAME
              valueFrom:
                fieldRef: { fieldPath: metadata.name }
            {{- end }}
          ports:
            - { name: nats, containerPort: 4222 }
            - { name: monitor, containerPort: 8222 }
          # /healthz also fails while the other servers are down, which a restart of this one would not mend.
          livenessProbe:
            httpGet: { path: /varz, port: monitor }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /healthz, port: monitor }
            periodSeconds: 5
            timeoutSeconds: 3
          {{- with .Values.nats.resources }}
          resources: {{- toYaml . | nindent 12 }}
          {{- else }}
          resources:
            requests: { cpu: 100m, memory: {{ ternary "256Mi" "64Mi" $isReplicated }} }
            limits: { cpu: '1', memory: {{ ternary "2Gi" "256Mi" $isReplicated }} }
          {{- end }}
          {{- include "firefold.restricted" . | nindent 10 }}
          volumeMounts:
            - { name: config, mountPath: /etc/nats, readOnly: true }
            {{- if $isReplicated }}
            - { name: data, mountPath: /data }
            {{- end }}
            {{- if .Values.tls.enabled }}
            - { name: tls, mountPath: /etc/firefold/tls, readOnly: true }
            {{- end }}
      volumes:
        - name: config
          configMap: { name: {{ $name }} }
        {{- if .Values.tls.enabled }}
        - name: tls
          secret: { secretName: {{ include "firefold.tlsSecret" . }} }
        {{- end }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}{{ if $isReplicated }}-cluster{{ end }}
  labels: {{- include "firefold.labels" $self | nindent 4 }}
spec:
  {{- if $isReplicated }}
  clusterIP: None
  publishNotReadyAddresses: true
  {{- end }}
  selector: {{- include "firefold.selector" $self | nindent 4 }}
  ports:
    - { name: nats, port: 4222, targetPort: nats }
{{- end }}
