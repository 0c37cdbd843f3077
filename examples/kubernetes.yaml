# API nodes and workers on a PostgreSQL that you provide, for Kubernetes 1.27 or later. Set both images
# to your own build, and then:
#
#   printf %s 'postgres://USER:PASSWORD@HOST:5432/DATABASE' > database
#   kubectl create secret generic chiasma --from-file=database --from-file=tokens && rm database
#   kubectl create secret tls chiasma-tls --cert=chain.pem --key=key.pem
#   kubectl apply --filename examples/kubernetes.yaml
#   kubectl scale deployment chiasma-worker --replicas=8
#
# While the database is away, a pod is unready but is not restarted. Size a worker's memory limit for
# your largest job. A grace period must exceed CHIASMA_GRACE by more than 2 s.
apiVersion: v1
kind: Service
metadata:
  name: chiasma
spec:
  selector: {app: chiasma-api}
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: chiasma-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: chiasma-api}
  template:
    metadata:
      labels: {app: chiasma-api}
    spec:
      terminationGracePeriodSeconds: 30
      containers:
        - name: api
          image: registry.example.org/chiasma:0.3.0
          args: [serve, --workers, "0"]
          env:
            - name: CHIASMA_DATABASE
              valueFrom:
                secretKeyRef: {name: chiasma, key: database}
            - {name: CHIASMA_TOKENS, value: /etc/chiasma/access/tokens}
            - {name: CHIASMA_TLS_CERT, value: /etc/chiasma/tls/tls.crt}
            - {name: CHIASMA_TLS_KEY, value: /etc/chiasma/tls/tls.key}
            # The kubelet probes the pod's address, not loopback.
            - {name: CHIASMA_HEALTH_LISTEN, value: "0.0.0.0:50052"}
            - {name: CHIASMA_GRACE, value: 20s}
          ports:
            - containerPort: 50051
          volumeMounts:
            - {name: access, mountPath: /etc/chiasma/access}
            - {name: tls, mountPath: /etc/chiasma/tls}
          # Leaves time for a migration.
          startupProbe:
            grpc: {port: 50052, service: liveness}
            periodSeconds: 2
            failureThreshold: 150
          # Not tied to the database, whose outage no restart would mend.
          livenessProbe:
            grpc: {port: 50052, service: liveness}
            timeoutSeconds: 5
          readinessProbe:
            grpc: {port: 50052}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 1Gi}
            limits: {memory: 1Gi}
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
      volumes:
        - name: access
          secret:
            secretName: chiasma
            items:
              - {key: tokens, path: tokens}
        - name: tls
          secret: {secretName: chiasma-tls}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: chiasma-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app: chiasma-worker}
  template:
    metadata:
      labels: {app: chiasma-worker}
    spec:
      terminationGracePeriodSeconds: 120
      containers:
        - name: worker
          image: registry.example.org/chiasma:0.3.0
          args: [worker, --workers, "1"]
          env:
            - name: CHIASMA_DATABASE
              valueFrom:
                secretKeyRef: {name: chiasma, key: database}
            - {name: CHIASMA_HEALTH_LISTEN, value: "0.0.0.0:50052"}
            - {name: CHIASMA_GRACE, value: 110s}
          startupProbe:
            grpc: {port: 50052, service: liveness}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            grpc: {port: 50052, service: liveness}
            timeoutSeconds: 5
          readinessProbe:
            grpc: {port: 50052}
            timeoutSeconds: 5
          # The worker takes its jobs' memory budget from this limit.
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 8Gi}
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
