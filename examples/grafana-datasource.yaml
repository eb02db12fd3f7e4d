# For Grafana's provisioning/datasources/ folder. Needs the Infinity plugin.
apiVersion: 1
datasources:
  - name: shipwhen
    type: yesoreyeram-infinity-datasource
    # Where Grafana's server, not your browser, reaches shipwhen. The panels add the route to it.
    # This is the Service of deploy/kubernetes. Under Docker Compose, add :8000 here and below.
    url: http://shipwhen
    jsonData:
      allowedHosts:
        - http://shipwhen
    # If the server has API keys on, add these.
    #   httpHeaderName1: X-API-Key
    # secureJsonData:
    #   httpHeaderValue1: $SHIPWHEN_API_KEY
