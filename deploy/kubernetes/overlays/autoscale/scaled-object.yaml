# Rendered from deploy/helm/firefold by "node test/deploy/generate-base.js".
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: firefold-agent
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: agent
spec:
  scaleTargetRef:
    name: firefold-agent
  minReplicaCount: 0
  maxReplicaCount: 32
  pollingInterval: 10
  # This one is for the last agent, and the window below for all others.
  cooldownPeriod: 300
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: { stabilizationWindowSeconds: 300 }
  # While no coordinator answers, jobs go on with one agent rather than wait with none.
  fallback: { failureThreshold: 12, replicas: 1 }
  triggers:
    - type: metrics-api
      metricType: AverageValue
      metadata:
        url: http://firefold-coordinator.firefold.svc:7401/demand
        valueLocation: threads
        # The threads of one agent.
        targetValue: '1'
