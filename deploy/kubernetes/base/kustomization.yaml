apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

# The Secret "firefold", with the keys "token" and "nats-password", is yours to create.
namespace: firefold
resources:
  - namespace.yaml
  - nats.yaml
  - coordinator.yaml
  - agent.yaml
  - network-policy.yaml

labels:
  - pairs: { app.kubernetes.io/name: firefold }
    includeTemplates: true

images:
  - { name: firefold, newName: firefold, newTag: 1.1.0 }

configMapGenerator:
  - name: firefold
    literals:
      - FIREFOLD_COORDINATOR=firefold-coordinator:7400
      - FIREFOLD_HTTP=0.0.0.0:7401
      - FIREFOLD_TOKEN_FILE=/etc/firefold/secret/token
      - FIREFOLD_NATS=nats://firefold-nats:4222
      - FIREFOLD_NATS_USER=firefold
      - FIREFOLD_NATS_PASSWORD_FILE=/etc/firefold/secret/nats-password
  - name: firefold-nats
    files: [nats.conf]
