apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

# Scales the agents by how many threads the coordinator says that its jobs could use. Needs KEDA.
namespace: firefold
resources: [../../base, scaled-object.yaml]

patches:
  # Lets KEDA ask. Kubernetes itself sets this label to the namespace's name.
  - target: { kind: NetworkPolicy, name: firefold }
    patch: |
      - op: add
        path: /spec/ingress/1/from/-
        value: { namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: keda } } }
