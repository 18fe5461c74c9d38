apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: firefold-agent
spec:
  scaleTargetRef:
    name: firefold-agent
  minReplicaCount: 0
  maxReplicaCount: 32
  triggers:
    - type: prometheus
      metadata:
        serverAddress: http://prometheus.monitoring.svc:9090
        query: max(firefold_pending_members{namespace="firefold"})
        # Four members for each of an agent's two threads, the most that a default population has.
        threshold: '8'
