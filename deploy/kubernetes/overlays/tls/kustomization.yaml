apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

# TLS for gRPC and NATS. The Secret "firefold-tls" is yours to create, with ca.crt, and with tls.crt
# and tls.key for the names firefold-coordinator, firefold-nats and localhost.
# The last also serves for 127.0.0.1, where a forwarded port is reached.
namespace: firefold
resources: [../../base]

configMapGenerator:
  - name: firefold
    behavior: merge
    literals:
      - FIREFOLD_TLS_CERT=/etc/firefold/tls/tls.crt
      - FIREFOLD_TLS_KEY=/etc/firefold/tls/tls.key
      - FIREFOLD_TLS_CA=/etc/firefold/tls/ca.crt
      - FIREFOLD_NATS_CA=/etc/firefold/tls/ca.crt

patches:
  - target: { kind: Deployment }
    patch: |
      - op: add
        path: /spec/template/spec/volumes/-
        value: { name: tls, secret: { secretName: firefold-tls } }
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: { name: tls, mountPath: /etc/firefold/tls, readOnly: true }
  # Agents need the authority, and must not have the key.
  - target: { kind: Deployment, name: firefold-agent }
    patch: |
      - op: add
        path: /spec/template/spec/volumes/1/secret/items
        value: [{ key: ca.crt, path: ca.crt }]
  - target: { kind: Deployment, name: firefold-nats }
    patch: |
      - op: add
        path: /spec/template/spec/containers/0/args
        value: [--tls, --tlscert, /etc/firefold/tls/tls.crt, --tlskey, /etc/firefold/tls/tls.key]
