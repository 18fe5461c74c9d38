# Rendered from deploy/helm/firefold by "node test/deploy/generate-base.js".
# Firefold's own pods may look names up and reach the coordinator and NATS, and nothing else.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: firefold
  labels: { app.kubernetes.io/name: firefold }
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [coordinator, agent, client] }
  policyTypes: [Ingress, Egress]
  ingress:
    # Any pod of this namespace that calls itself a client may submit, if it has the token.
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
            matchExpressions:
              - { key: app.kubernetes.io/component, operator: In, values: [nats] }
      ports: [{ port: 4222 }]
    - to:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/component, operator: In, values: [coordinator] }
      ports: [{ port: 7400 }]
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: firefold-nats
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: nats
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [nats] }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - { key: app.kubernetes.io/component, operator: In, values: [coordinator, agent] }
      ports: [{ port: 4222 }]
