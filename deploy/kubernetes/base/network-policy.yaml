# Firefold's own pods may look names up and reach the coordinator and NATS, and nothing else.
# Prometheus and KEDA may read the HTTP port from a namespace labelled firefold-monitoring=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: firefold
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [coordinator, agent, client] }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/component, operator: In, values: [agent, client] }
      ports: [{ port: 7400 }]
    - from:
        - namespaceSelector:
            matchLabels: { firefold-monitoring: 'true' }
      ports: [{ port: 7401 }]
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/component: nats }
      ports: [{ port: 4222 }]
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/component: coordinator }
      ports: [{ port: 7400 }]
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
