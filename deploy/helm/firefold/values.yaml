image:
  # Build it from deploy/Dockerfile, and push it where your nodes can pull it.
  repository: firefold
  # The chart's appVersion if empty.
  tag: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

# Two coordinators that keep their jobs in JetStream, on three NATS servers, spread over the nodes.
highAvailability: false

secrets:
  # A Secret of your own with the keys token, nats-password and, if agentToken is true, agent-token.
  # If empty, the chart makes one and keeps it through upgrades. Give your own to any tool that only
  # renders templates, such as Argo CD, since the chart cannot look up the old one there.
  existingSecret: ''
  # Agents get a token of their own, with which they cannot read or change jobs.
  agentToken: true

tls:
  # For gRPC and NATS.
  enabled: false
  # A Secret of your own with ca.crt, tls.crt and tls.key. If empty, the chart makes one.
  existingSecret: ''

agents:
  # If null there is one at first, and an upgrade leaves "kubectl scale" alone.
  replicas: null
  # Each agent requests so many whole CPUs, and runs a thread on each.
  cpus: 1
  # Replaces the requests and limits that follow from cpus. The autoscaler still counts on cpus threads.
  resources: {}
  nodeSelector: {}
  tolerations: []

coordinator:
  # Delete a job this long after its batch has ended, as in 30d. Never if empty.
  retention: ''
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { cpu: '2', memory: 2Gi }
  nodeSelector: {}
  tolerations: []

# The coordinator's volume, or with highAvailability that of each NATS server.
storage:
  gibibytes: 10
  # The cluster's default class if null.
  className: null

nats:
  # For a NATS that exists, in place of the chart's own; several URLs with commas between. Its password
  # is nats-password in secrets.existingSecret. With highAvailability it needs JetStream.
  externalUrl: ''
  user: firefold
  image: nats:2.12-alpine
  # When JetStream syncs to disk. Leave it empty only for nats-server 2.9, which does not know the setting.
  syncInterval: always
  resources: {}
  nodeSelector: {}
  tolerations: []

# A pod leaves a node this long after the node has been found unreachable. Kubernetes' own default is 300.
lostNodeSeconds: 15

# Needs KEDA, which asks the coordinator how many threads the jobs could use.
autoscaling:
  enabled: false
  minAgents: 0
  maxAgents: 32
  # Agents go only once they have not been needed for this long.
  calmSeconds: 300
  kedaNamespace: keda

monitoring:
  # These two need the Prometheus operator.
  serviceMonitor: false
  alerts: false
  # A ConfigMap that Grafana's sidecar picks up.
  dashboard: false
  # Added to all three, for your Prometheus and Grafana to select them by.
  labels: {}
  # Pods of this namespace may read the metrics.
  namespace: monitoring

networkPolicy: true

# Turn off only to take over the pods of the Kustomize base, whose selectors name no release.
selectByRelease: true
