FROM python:3.11.14-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY schemas schemas
COPY service service
COPY shipwhen shipwhen
# The environment gets no pip of its own, which keeps the image smaller.
RUN python -m venv --without-pip /opt/shipwhen \
    && python -m pip --python /opt/shipwhen/bin/python install --no-cache-dir -c constraints.txt .

FROM python:3.11.14-slim-bookworm
COPY --from=build /opt/shipwhen /opt/shipwhen
ENV PATH=/opt/shipwhen/bin:$PATH PYTHONDONTWRITEBYTECODE=1
# A number rather than a name, so that Kubernetes can verify runAsNonRoot.
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=4); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["shipwhen"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
