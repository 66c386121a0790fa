apiVersion: apps/v1
kind: Deployment
metadata:
  name: backhaul-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: worker}
    spec:
      # Service links would be BACKHAUL_* variables, which are settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: backhaul
          args: [worker]
          envFrom:
            - configMapRef: {name: backhaul}
            - secretRef: {name: backhaul}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            requests: {cpu: "4", memory: 1Gi}
            limits: {cpu: "4", memory: 2Gi}
