apiVersion: apps/v1
kind: Deployment
metadata:
  name: firefold-agent
spec:
  # No replicas here, so that applying this again does not undo "kubectl scale" or an autoscaler.
  selector:
    matchLabels: { app.kubernetes.io/component: agent }
  template:
    metadata:
      labels: { app.kubernetes.io/component: agent }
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
      terminationGracePeriodSeconds: 15
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: agent }
      containers:
        - name: agent
          image: firefold
          args: [agent, --health, '0.0.0.0:7402']
          envFrom:
            - configMapRef: { name: firefold }
          ports:
            - { name: http, containerPort: 7401 }
            - { name: grpc-health, containerPort: 7402 }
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
          # An agent starts a thread for each whole CPU of its limit.
          resources:
            requests: { cpu: '2', memory: 256Mi }
            limits: { cpu: '2', memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secret, mountPath: /etc/firefold/secret, readOnly: true }
      volumes:
        - name: secret
          secret: { secretName: firefold }
