apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

# Scales the agents on the coordinator's pending work. Needs KEDA, and a Prometheus that scrapes it.
namespace: firefold
resources: [../../base, scaled-object.yaml, scrape-policy.yaml]
