apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

# For a NATS that exists: set its URL and user here, and its password in the Secret.
namespace: firefold
resources: [../../base]

configMapGenerator:
  - name: firefold
    behavior: merge
    literals:
      - FIREFOLD_NATS=nats://nats.nats.svc:4222
      - FIREFOLD_NATS_USER=firefold

patches:
  - target: { name: firefold-nats }
    patch: '{ $patch: delete, apiVersion: v1, kind: Any, metadata: { name: any } }'
  - target: { kind: NetworkPolicy, name: firefold }
    patch: |
      - op: remove
        path: /spec/egress/0/to
