apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: firefold-agent
spec:
  scaleTargetRef:
    name: firefold-agent
  minReplicaCount: 0
  maxReplicaCount: 32
  # While the metric is missing, jobs go on with one agent rather than wait with none.
  fallback: { failureThreshold: 3, replicas: 1 }
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: max(firefold_pending_members{namespace="firefold"})
        # By default KEDA reads an empty answer as zero.
        ignoreNullValues: 'false'
        # A member for each of an agent's two threads.
        threshold: '2'
