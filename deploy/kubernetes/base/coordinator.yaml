# Rendered from deploy/helm/firefold by "node test/deploy/generate-base.js".
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: state-firefold-coordinator-0
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: coordinator
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 10Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: firefold-coordinator
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: coordinator
spec:
  # Clients get every coordinator's address, and so pass over a dead one before Kubernetes knows of it.
  clusterIP: None
  # A coordinator that lacks NATS is not ready, but clients must still reach it to learn why.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/component: coordinator
  ports:
    - { name: grpc, port: 7400, targetPort: grpc }
    - { name: http, port: 7401, targetPort: http }
---
# A Deployment, because Kubernetes never replaces a StatefulSet's pod on a node that has been powered off.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: firefold-coordinator
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: coordinator
spec:
  replicas: 1
  # The state directory has one owner at a time.
  strategy: { type: Recreate }
  selector:
    matchLabels:
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: firefold
        app.kubernetes.io/component: coordinator
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '7401'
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
      terminationGracePeriodSeconds: 30
      containers:
        - name: coordinator
          image: firefold
          imagePullPolicy: IfNotPresent
          envFrom:
            - configMapRef: { name: firefold }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          args:
            - coordinator
            - --listen
            - 0.0.0.0:7400
            - --state-dir
            - /data/state
          ports:
            - { name: grpc, containerPort: 7400 }
            - { name: http, containerPort: 7401 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 90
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
            limits:
              cpu: '2'
              memory: 2Gi
            requests:
              cpu: 500m
              memory: 512Mi
          volumeMounts:
            - { name: state, mountPath: /data }
            - { name: secret, mountPath: /etc/firefold/secret, readOnly: true }
      volumes:
        - name: state
          persistentVolumeClaim: { claimName: state-firefold-coordinator-0 }
        - name: secret
          secret: { secretName: firefold }
