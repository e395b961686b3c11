# The project's checks do not build this image, and it has not been run.
#
#   docker build -f cmd/shardlab/Dockerfile -t shardlab .
#   docker run --rm -p 127.0.0.1:30001-30006:30001-30006 shardlab --password secret
#
# The nodes send clients to 127.0.0.1, which suits ports that are published on
# the host. For clients in other containers, add --announce with this one's name.
FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /out/shardlab ./cmd/shardlab && mkdir /out/data

FROM scratch
COPY --from=build /out/shardlab /usr/bin/shardlab
COPY --from=build --chown=65534:65534 /out/data /data
USER 65534:65534
ENV SHARDLAB_DIR=/data
EXPOSE 30001-30006
ENTRYPOINT ["shardlab", "up", "--bind", "0.0.0.0"]
