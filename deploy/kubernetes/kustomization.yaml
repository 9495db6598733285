apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [deployment.yaml, service.yaml, autoscaler.yaml, disruption-budget.yaml]
labels:
  - pairs: {app.kubernetes.io/name: cosprice}
    includeSelectors: true
images:
  - name: cosprice
    newName: registry.example.com/cosprice # where you pushed the image
    newTag: 1.0.0
configMapGenerator:
  - name: cosprice
    literals:
      - COSPRICE_WORKERS=2
      - COSPRICE_TIMEOUT=30s
      - COSPRICE_DRAIN_DELAY=10s
