apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: backhaul
spec:
  # A leader and a standby. Kafka decides which is which.
  replicas: 2
  serviceName: backhaul-all
  # Only the leader is ready, so neither a start nor an upgrade may wait for both pods to be.
  podManagementPolicy: Parallel
  updateStrategy: {type: OnDelete}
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
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: daemon}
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
          # On an empty volume, a start reads the whole journal topic.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 5
            failureThreshold: 180
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 30
            timeoutSeconds: 10
          readinessProbe:
            httpGet: {path: "/readyz?role=leader", port: http}
            periodSeconds: 2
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
# The leader, for the console and for all writes.
apiVersion: v1
kind: Service
metadata:
  name: backhaul
spec:
  selector: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: daemon}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
# Both daemons, for Prometheus, and for reads while neither is the leader.
apiVersion: v1
kind: Service
metadata:
  name: backhaul-all
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: backhaul, app.kubernetes.io/component: daemon}
  ports:
    - {name: http, port: 8080, targetPort: http}
