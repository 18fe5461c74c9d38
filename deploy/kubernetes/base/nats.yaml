# Rendered from deploy/helm/firefold by "node test/deploy/generate-base.js".
apiVersion: v1
kind: Service
metadata:
  name: firefold-nats
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: nats
spec:
  selector:
    app.kubernetes.io/component: nats
  ports:
    - { name: nats, port: 4222, targetPort: nats }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: firefold-nats
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: nats
spec:
  # One server with no storage is enough: a barrier is repeated until it is answered.
  replicas: 1
  # Two servers side by side would not hear each other's barriers.
  strategy: { type: Recreate }
  selector:
    matchLabels:
      app.kubernetes.io/component: nats
  template:
    metadata:
      labels:
        app.kubernetes.io/name: firefold
        app.kubernetes.io/component: nats
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      tolerations:
        - key: node.kubernetes.io/not-ready
          operator: Exists
          effect: NoExecute
          tolerationSeconds: 15
        - key: node.kubernetes.io/unreachable
          operator: Exists
          effect: NoExecute
          tolerationSeconds: 15
      containers:
        - name: nats
          image: nats:2.12-alpine
          command: [nats-server, --config, /etc/nats/nats.conf]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: firefold, key: nats-password }
            # The quotes keep nats-server from reading a password such as 1e5 as a number.
            - { name: NATS_PASSWORD, value: '"$(PASSWORD)"' }
          ports:
            - { name: nats, containerPort: 4222 }
            - { name: monitor, containerPort: 8222 }
          # /healthz also fails while the other servers are down, which a restart of this one would not mend.
          livenessProbe:
            httpGet: { path: /varz, port: monitor }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /healthz, port: monitor }
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: { cpu: 100m, memory: 64Mi }
            limits: { cpu: '1', memory: 256Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/nats, readOnly: true }
      volumes:
        - name: config
          configMap: { name: firefold-nats }
