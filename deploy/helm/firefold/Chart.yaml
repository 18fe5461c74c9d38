apiVersion: v2
name: firefold
description: Lattice protein folding on a cluster
type: application
version: 1.1.0
appVersion: 1.1.0
kubeVersion: '>=1.27.0-0'
