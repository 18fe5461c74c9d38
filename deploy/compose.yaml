# docs/kubernetes.md, under "Compose", says how to use this.

x-firefold: &firefold
  image: firefold:1.1.0
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  stop_grace_period: 30s
  depends_on: [nats]
  healthcheck:
    test:
      - CMD
      - node
      - -e
      - "fetch('http://127.0.0.1:7401/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"
    interval: 15s

x-environment: &environment
  FIREFOLD_TOKEN: ${FIREFOLD_TOKEN:?set it to a secret of your own}
  FIREFOLD_NATS: nats://nats:4222
  FIREFOLD_NATS_USER: firefold
  FIREFOLD_NATS_PASSWORD: ${FIREFOLD_NATS_PASSWORD:?set it to a secret of your own}
  FIREFOLD_COORDINATOR: coordinator:7400
  FIREFOLD_HTTP: 0.0.0.0:7401

services:
  nats:
    image: nats:2.12-alpine
    restart: unless-stopped
    user: '1000:1000'
    read_only: true
    cap_drop: [ALL]
    command: [nats-server, --config, /etc/nats/nats.conf]
    environment:
      # The quotes keep nats-server from reading a password such as 1e5 as a number.
      NATS_PASSWORD: '"${FIREFOLD_NATS_PASSWORD:?set it to a secret of your own}"'
    volumes:
      - ./kubernetes/base/nats.conf:/etc/nats/nats.conf:ro

  coordinator:
    <<: *firefold
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [coordinator, --listen, '0.0.0.0:7400', --state-dir, /data]
    environment: *environment
    ports: ['127.0.0.1:7400:7400', '127.0.0.1:7401:7401']
    volumes: ['state:/data']

  agent:
    <<: *firefold
    pull_policy: never
    command: [agent]
    environment: *environment
    deploy:
      replicas: 2
      resources:
        # An agent starts a thread for each CPU of this limit.
        limits:
          cpus: '${AGENT_CPUS:-1}'

volumes:
  state:
