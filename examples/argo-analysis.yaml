# An Argo Rollouts analysis: `release` promotes, `keep_testing` aborts, and `inconclusive` matches
# neither condition, which pauses the rollout for a person.
# It asks /release, not /gate, because Argo takes any status but 2xx for an error.
apiVersion: argoproj.io/v1alpha1
kind: AnalysisTemplate
metadata:
  name: shipwhen
spec:
  args:
    # The Service of deploy/kubernetes, from the same namespace.
    - name: url
      value: http://shipwhen
    # New bugs in each day of testing, oldest first and zeros included, such as "9, 7, 4, 0, 1".
    # It has no default: whatever starts the rollout must pass today's figures.
    - name: daily-bugs
    - name: max-failures
      value: "3"
    - name: mission-days
      value: "30"
    # The server's own Secret. If that lists several keys, put one in a Secret of its own and name it here.
    # For a server with no API key, remove this argument and the Authorization header.
    - name: api-key
      valueFrom:
        secretKeyRef:
          name: shipwhen
          key: SHIPWHEN_API_KEYS
  metrics:
    - name: ready-to-release
      successCondition: result == "release"
      failureCondition: result == "keep_testing"
      provider:
        web:
          method: POST
          url: "{{args.url}}/release"
          timeoutSeconds: 60
          headers:
            - key: Content-Type
              value: application/json
            - key: Authorization
              value: "Bearer {{args.api-key}}"
          # `jsonBody` would send the list as one string.
          body: |
            {
              "data": {"counts": [{{args.daily-bugs}}]},
              "target": {
                "max_failures": "{{args.max-failures}}",
                "mission_time": "{{args.mission-days}}",
                "reliability": 0.8,
                "confidence": 0.9
              }
            }
          jsonPath: "{$.verdict}"
