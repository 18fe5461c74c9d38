# The chart puts the release's namespace in place of NAMESPACE.
groups:
  - name: firefold
    rules:
      - alert: FirefoldHasNoLeader
        expr: absent(firefold_leader{namespace="NAMESPACE"} == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No coordinator leads, so no job goes on. See the logs of the coordinators and of NATS.
      - alert: FirefoldStoreIsFailing
        expr: firefold_store_failing{namespace="NAMESPACE"} == 1 or firefold_checkpoint_age_seconds{namespace="NAMESPACE"} > 300
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Progress is not being saved. Delete jobs that have ended, or give the store more room.
      - alert: FirefoldJobsLackAgents
        expr: firefold_queue_length{namespace="NAMESPACE"} > 0 and firefold_agents{namespace="NAMESPACE"} == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Jobs are waiting, and no agent is connected. See whether the agents' pods are pending.
      - alert: FirefoldJobsStandStill
        expr: firefold_barrier_age_seconds{namespace="NAMESPACE"} > 900 and firefold_agents{namespace="NAMESPACE"} > 0
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: A barrier has been open for 15 minutes. Check that the agents and the coordinator reach NATS.
