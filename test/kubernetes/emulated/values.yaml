# An emulated node has one slow CPU, and only the images that were built for it.
agents:
  resources:
    requests: { cpu: 200m, memory: 192Mi }
    limits: { cpu: 500m, memory: 768Mi }
coordinator:
  resources:
    requests: { cpu: 100m }
# A node's disk has 12 GB.
storage:
  gibibytes: 1
nats:
  # Debian's nats-server 2.9 does not know it.
  syncInterval: ''
