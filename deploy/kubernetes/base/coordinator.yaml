apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: firefold-coordinator
spec:
  serviceName: firefold-coordinator
  replicas: 1
  # Otherwise a pod that is not ready for want of NATS would block the rollout that mends it.
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app.kubernetes.io/component: coordinator }
  template:
    metadata:
      labels: { app.kubernetes.io/component: coordinator }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '7401' }
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      terminationGracePeriodSeconds: 30
      containers:
        - name: coordinator
          image: firefold
          args: [coordinator, --listen, '0.0.0.0:7400', --state-dir, /data/state]
          envFrom:
            - configMapRef: { name: firefold }
          ports:
            - { name: grpc, containerPort: 7400 }
            - { name: http, containerPort: 7401 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          # Liveness asks only whether the process answers, so an outage elsewhere restarts nothing.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          resources:
            requests: { cpu: 500m, memory: 256Mi }
            limits: { cpu: '2', memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /data }
            - { name: secret, mountPath: /etc/firefold/secret, readOnly: true }
      volumes:
        - name: secret
          secret: { secretName: firefold }
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 1Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: firefold-coordinator
spec:
  clusterIP: None
  # A coordinator that lacks NATS or disk is not ready, but clients must still reach it to learn why.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/component: coordinator }
  ports:
    - { name: grpc, port: 7400, targetPort: grpc }
    - { name: http, port: 7401, targetPort: http }
