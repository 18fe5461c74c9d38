# Submits a fold, waits for it, and prints the result as a line of JSON in its log.
apiVersion: batch/v1
kind: Job
metadata:
  name: firefold-example
spec:
  # The fold outlives this pod, so a second attempt would queue it twice.
  backoffLimit: 0
  # Applying a Job that has finished does nothing, so it goes away. "kubectl replace --force" need not wait.
  ttlSecondsAfterFinished: 600
  template:
    metadata:
      labels: { app.kubernetes.io/name: firefold, app.kubernetes.io/component: client }
    spec:
      restartPolicy: Never
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: fold
          image: firefold
          args: [fold, --benchmark, F180_1, --time, 10m, --json]
          env:
            - { name: FIREFOLD_COORDINATOR, value: 'firefold-coordinator:7400' }
            - name: FIREFOLD_TOKEN
              valueFrom:
                secretKeyRef: { name: firefold, key: token }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { cpu: 500m, memory: 256Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
