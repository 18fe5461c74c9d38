# Rendered from deploy/helm/firefold by "node test/deploy/generate-base.js".
apiVersion: apps/v1
kind: Deployment
metadata:
  name: firefold-agent
  labels:
    app.kubernetes.io/name: firefold
    app.kubernetes.io/component: agent
spec:
  # No replicas here, so that an upgrade does not undo "kubectl scale" or an autoscaler.
  # An extra pod might find no free CPU, and then hold the upgrade up for ever.
  strategy: { type: RollingUpdate, rollingUpdate: { maxSurge: 0, maxUnavailable: 50% } }
  selector:
    matchLabels:
      app.kubernetes.io/component: agent
  template:
    metadata:
      labels:
        app.kubernetes.io/name: firefold
        app.kubernetes.io/component: agent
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
      terminationGracePeriodSeconds: 15
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: agent
      containers:
        - name: agent
          image: firefold
          imagePullPolicy: IfNotPresent
          envFrom:
            - configMapRef: { name: firefold }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          args: [agent, --health, '0.0.0.0:7402']
          ports:
            - { name: http, containerPort: 7401 }
            - { name: grpc-health, containerPort: 7402 }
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
          # An agent starts a thread for each whole CPU of its limit.
          resources:
            requests: { cpu: '1', memory: 192Mi }
            limits: { cpu: '1', memory: 768Mi }
          volumeMounts:
            - { name: secret, mountPath: /etc/firefold/secret, readOnly: true }
      volumes:
        - name: secret
          secret:
            secretName: firefold
            items:
              - { key: token, path: token }
              - { key: nats-password, path: nats-password }
