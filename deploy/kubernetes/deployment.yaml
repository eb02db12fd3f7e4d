apiVersion: apps/v1
kind: Deployment
metadata:
  name: shipwhen
  labels: &labels
    app.kubernetes.io/name: shipwhen
spec:
  # No `replicas`: the autoscaler owns the number, and each apply would reset it.
  selector:
    matchLabels: *labels
  strategy:
    rollingUpdate:
      maxUnavailable: 0
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The preStop pause, then the longest that a request can take.
      terminationGracePeriodSeconds: 190
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: *labels
      containers:
        - name: shipwhen
          # Build the image, push it to your own registry and name it here.
          image: registry.example.com/shipwhen:0.3.0
          args: [serve, --host, 0.0.0.0, --port, "8000", --workers, "2"]
          ports:
            - name: http
              containerPort: 8000
          envFrom:
            # May hold SHIPWHEN_API_KEYS and SHIPWHEN_CORS_ORIGINS.
            - secretRef:
                name: shipwhen
                optional: true
          resources:
            requests:
              cpu: "1"
              memory: 512Mi
            limits:
              cpu: "2"
              memory: 1Gi
          startupProbe:
            httpGet: &health
              path: /health
              port: http
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: *health
            periodSeconds: 5
            timeoutSeconds: 2
          livenessProbe:
            httpGet: *health
            periodSeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Keep serving until the Service has stopped sending requests here.
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
