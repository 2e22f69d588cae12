FROM python:3.11-slim AS build
RUN python -m venv /opt/fairslot
WORKDIR /source
COPY . .
RUN /opt/fairslot/bin/pip install --no-cache-dir ".[production]"

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --create-home --home-dir /data fairslot
COPY --from=build /opt/fairslot /opt/fairslot
ENV PATH=/opt/fairslot/bin:$PATH FAIRSLOT_DATA=/data PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
EXPOSE 8000
# No access log: the address of a feed is its secret.
CMD ["gunicorn", "scheduler.wsgi", "--bind", "0.0.0.0:8000", "--threads", "4", "--preload"]
