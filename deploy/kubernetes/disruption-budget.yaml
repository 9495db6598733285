apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: cosprice
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cosprice}
