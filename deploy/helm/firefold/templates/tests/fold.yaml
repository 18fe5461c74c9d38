apiVersion: v1
kind: Pod
metadata:
  name: {{ include "firefold.name" . }}-test
  labels: {{- include "firefold.labels" (list . "client") | nindent 4 }}
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  {{- include "firefold.pod" (list . .Values.coordinator) | nindent 2 }}
  restartPolicy: Never
  containers:
    - name: fold
      {{- include "firefold.container" . | nindent 6 }}
      # It ends only at the optimum, so a cluster that cannot fold fails by helm's time-out.
      args: [fold, HPHPPHHPHPPHPHHPPHPH, --target=-11, --time, 1h]
      resources:
        requests: { cpu: 50m, memory: 128Mi }
        limits: { cpu: '1', memory: 256Mi }
      volumeMounts: {{- include "firefold.secretMounts" . | nindent 8 }}
  volumes: {{- include "firefold.clientVolumes" (list . "token" "nats-password") | nindent 4 }}
