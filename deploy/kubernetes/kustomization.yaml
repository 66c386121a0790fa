apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [settings.yaml, daemon.yaml, workers.yaml]
# Name your own image here. The daemon and its workers must be the same build.
images:
  - {name: backhaul, newName: backhaul, newTag: local}
