# One solve as a KubeRay job (KubeRay 1.6 or later): `kubectl apply -f cluster/rayjob.yaml`.
#
# It needs an image with distbb and ray[default] installed, and a volume claim `distbb-work` that holds
# points.csv. Only the head mounts the volume. A retried job goes on from the checkpoint.
#
# Let the image compile the kernels, on the kind of processor that the pods have, or each pod will:
#
#   ENV NUMBA_CACHE_DIR=/opt/kernels
#   RUN distbb compile
#
# The workers that find no CPU make the autoscaler add pods, so --workers is maxReplicas times a pod's CPUs.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: distbb
spec:
  entrypoint: >-
    distbb solve /data/points.csv -k 5 --address auto --workers 512
    --checkpoint /data/points.checkpoint --spill-dir /data/spill --output /data/result.json
  backoffLimit: 3
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0" # that of the image
    enableInTreeAutoscaling: true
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
                env:
                  - { name: RAY_worker_niceness, value: "0" } # else 15, which starves on a busy node
                resources:
                  limits: { cpu: "8", memory: 8Gi }
