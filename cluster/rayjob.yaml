# One solve as a KubeRay job (KubeRay 1.6 or later): `kubectl apply -f cluster/rayjob.yaml`.
#
# It needs an image with distbb and ray[default] installed, and a volume claim `distbb-work` that holds
# points.csv. Only the head mounts the volume. A retried job goes on from the checkpoint.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: distbb
spec:
  entrypoint: >-
    distbb solve /data/points.csv -k 5 --address auto
    --checkpoint /data/points.checkpoint --spill-dir /data/spill --output /data/result.json
  backoffLimit: 3
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0" # that of the image
    authOptions:
      mode: token
    headGroupSpec:
      rayStartParams:
        num-cpus: "0" # no workers here: the coordinator has the head to itself
        disable-usage-stats: "true"
      template:
        spec:
          containers:
            - name: head
              image: &image example.com/distbb:latest
              resources:
                limits: { cpu: "2", memory: 16Gi }
              volumeMounts:
                - { name: work, mountPath: /data }
          volumes:
            - name: work
              persistentVolumeClaim: { claimName: distbb-work }
    workerGroupSpecs:
      - groupName: workers
        replicas: 4
        minReplicas: 0
        maxReplicas: 64
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: *image
                resources:
                  limits: { cpu: "8", memory: 8Gi }
