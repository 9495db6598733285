apiVersion: apps/v1
kind: Deployment
metadata:
  name: cosprice
spec:
  # The autoscaler sets the number of replicas.
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # The Service would otherwise add COSPRICE_* variables of its own.
      enableServiceLinks: false
      automountServiceAccountToken: false
      # Over COSPRICE_DRAIN_DELAY + COSPRICE_TIMEOUT + 10 s.
      terminationGracePeriodSeconds: 55
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: cosprice}
      containers:
        - name: cosprice
          image: cosprice
          ports:
            - {name: http, containerPort: 8080}
          envFrom:
            - configMapRef: {name: cosprice}
            - secretRef: {name: cosprice, optional: true}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 1Gi}
            # A core more than the workers, or heavy jobs would get quotes throttled.
            limits: {cpu: "3", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
