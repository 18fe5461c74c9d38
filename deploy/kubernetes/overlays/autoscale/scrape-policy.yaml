# Lets the Prometheus of scaled-object.yaml read the metrics. Kubernetes itself sets this label.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: firefold-scrape
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: coordinator }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports: [{ port: 7401 }]
