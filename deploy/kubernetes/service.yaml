apiVersion: v1
kind: Service
metadata:
  name: cosprice
spec:
  ports:
    - {name: http, port: 80, targetPort: http}
