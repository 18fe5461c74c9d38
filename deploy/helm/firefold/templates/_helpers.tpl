{{/* What the names of all resources begin with. */}}
{{- define "firefold.name" -}}
{{- $name := contains "firefold" .Release.Name | ternary .Release.Name (printf "%s-firefold" .Release.Name) -}}
{{- $name | trunc 40 | trimSuffix "-" -}}
{{- end }}

{{/* The templates that take a list want the chart's context, and then a component or its values. */}}
{{- define "firefold.selector" -}}
{{- $ := index . 0 -}}
app.kubernetes.io/component: {{ index . 1 }}
{{- if $.Values.selectByRelease }}
app.kubernetes.io/instance: {{ $.Release.Name | quote }}
{{- end }}
{{- end }}

{{- define "firefold.labels" -}}
app.kubernetes.io/name: firefold
{{ include "firefold.selector" . }}
{{- end }}

{{- define "firefold.secret" -}}
{{ .Values.secrets.existingSecret | default (include "firefold.name" .) }}
{{- end }}

{{- define "firefold.tlsSecret" -}}
{{ .Values.tls.existingSecret | default (printf "%s-tls" (include "firefold.name" .)) }}
{{- end }}

{{/* The chart's own NATS servers, with spaces between. */}}
{{- define "firefold.natsHosts" -}}
{{- $name := printf "%s-nats" (include "firefold.name" .) -}}
{{- if .Values.highAvailability -}}
{{ $name }}-0.{{ $name }}-cluster {{ $name }}-1.{{ $name }}-cluster {{ $name }}-2.{{ $name }}-cluster
{{- else -}}
{{ $name }}
{{- end -}}
{{- end }}

{{- define "firefold.pod" -}}
{{- $ := index . 0 -}}
{{- $own := index . 1 -}}
enableServiceLinks: false
automountServiceAccountToken: false
securityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  seccompProfile: { type: RuntimeDefault }
{{- with $.Values.image.pullSecrets }}
imagePullSecrets: {{- toYaml . | nindent 2 }}
{{- end }}
{{- with $own.nodeSelector }}
nodeSelector: {{- toYaml . | nindent 2 }}
{{- end }}
tolerations:
  {{- range list "not-ready" "unreachable" }}
  - key: node.kubernetes.io/{{ . }}
    operator: Exists
    effect: NoExecute
    tolerationSeconds: {{ $.Values.lostNodeSeconds }}
  {{- end }}
  {{- with $own.tolerations }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}

{{/* A preference, so that a cluster with too few nodes still runs every pod. */}}
{{- define "firefold.spread" -}}
affinity:
  podAntiAffinity:
    preferredDuringSchedulingIgnoredDuringExecution:
      {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
      - weight: 100
        podAffinityTerm:
          topologyKey: {{ . }}
          labelSelector:
            matchLabels: {{- include "firefold.selector" $ | nindent 14 }}
      {{- end }}
{{- end }}

{{- define "firefold.restricted" -}}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
{{- end }}

{{- define "firefold.container" -}}
image: {{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
envFrom:
  - configMapRef: { name: {{ include "firefold.name" . }} }
{{ include "firefold.restricted" . }}
{{- end }}

{{- define "firefold.probes" -}}
startupProbe:
  httpGet: { path: /healthz, port: http }
  periodSeconds: 2
  failureThreshold: 90
# Liveness asks only whether the process answers, so an outage elsewhere restarts nothing.
livenessProbe:
  httpGet: { path: /healthz, port: http }
  timeoutSeconds: 5
  failureThreshold: 6
readinessProbe:
  httpGet: { path: /readyz, port: http }
  periodSeconds: 5
  timeoutSeconds: 3
{{- end }}

{{- define "firefold.secretMounts" -}}
- { name: secret, mountPath: /etc/firefold/secret, readOnly: true }
{{- if .Values.tls.enabled }}
- { name: tls, mountPath: /etc/firefold/tls, readOnly: true }
{{- end }}
{{- end }}

{{/* For a pod that serves no TLS. The list goes on with the Secret's keys for its token and its NATS password. */}}
{{- define "firefold.clientVolumes" -}}
{{- $ := index . 0 -}}
- name: secret
  secret:
    secretName: {{ include "firefold.secret" $ }}
    items:
      - { key: {{ index . 1 }}, path: token }
      - { key: {{ index . 2 }}, path: nats-password }
{{- if $.Values.tls.enabled }}
- name: tls
  secret:
    secretName: {{ include "firefold.tlsSecret" $ }}
    items: [{ key: ca.crt, path: ca.crt }]
{{- end }}
{{- end }}

{{- define "firefold.claim" -}}
accessModes: [ReadWriteOnce]
{{- if kindIs "string" .Values.storage.className }}
storageClassName: {{ .Values.storage.className | quote }}
{{- end }}
resources:
  requests: { storage: {{ .Values.storage.gibibytes }}Gi }
{{- end }}
