-- For wrk: ask for each line of a file in turn, and count the answers that lack the expected status.
-- A line is a path, then an ETag if the request is conditional.
local requests, position, threads = {}, 0, {}
local expected
unexpected = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  expected = tonumber(args[2])
  for line in io.lines(args[1]) do
    local path, etag = line:match("(%S+) ?(.*)")
    table.insert(requests, wrk.format("GET", path, { ["If-None-Match"] = etag ~= "" and etag or nil }))
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end

function response(status)
  if status ~= expected then unexpected = unexpected + 1 end
end

function done(summary, latency)
  local lost = summary.errors
  local errors = lost.connect + lost.read + lost.write + lost.timeout + threads[1]:get("unexpected")
  print(summary.requests, summary.duration, summary.bytes, latency:percentile(50), latency:percentile(99), errors)
end
