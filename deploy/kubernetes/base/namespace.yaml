apiVersion: v1
kind: Namespace
metadata:
  name: firefold
  labels:
    pod-security.kubernetes.io/enforce: restricted
