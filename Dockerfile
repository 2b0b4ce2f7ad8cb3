FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/feederprice \
    && /opt/feederprice/bin/pip install --no-cache-dir -c requirements.txt . \
    && /opt/feederprice/bin/python -P -c 'import models.pricing'

FROM python:3.11-slim
RUN useradd --create-home --uid 10001 feederprice \
    && install -d -o feederprice -m 700 /data
COPY --from=build /opt/feederprice /opt/feederprice
# With no database set, the SQLite file goes under XDG_DATA_HOME.
ENV PATH=/opt/feederprice/bin:$PATH XDG_DATA_HOME=/data
USER 10001
WORKDIR /home/feederprice
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz', timeout=4)"]
CMD ["feederprice", "serve", "--host", "0.0.0.0"]
