apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: backhaul
spec:
  # One daemon owns the journal. More machines join as workers.
  replicas: 1
  serviceName: backhaul
  selector:
    matchLabels: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: daemon}
  template:
    metadata:
      labels: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: daemon}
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
        - name: daemon
          image: backhaul
          args: [serve]
          envFrom:
            - configMapRef: {name: backhaul}
            - secretRef: {name: backhaul}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          ports:
            - {name: http, containerPort: 8080}
          # Without a snapshot, a start replays the whole journal.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 180
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 30
            timeoutSeconds: 10
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "4", memory: 2Gi}
            limits: {cpu: "4", memory: 4Gi}
          volumeMounts:
            - {name: store, mountPath: /var/lib/backhaul}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 50Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: backhaul
spec:
  selector: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: daemon}
  ports:
    - {name: http, port: 8080, targetPort: http}
