apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: firefold
resources: [job.yaml]

images:
  - { name: firefold, newName: firefold, newTag: 1.1.0 }
