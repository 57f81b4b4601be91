-- For wrk: posts the auctions of one file in turn, and holds each outcome against the same line of another.
-- Arguments: the auctions, their outcomes, and the milliseconds that a connection rests between requests.
local requests, expected, rest, sent, threads = {}, {}, 0, 0, {}
right, wrong, late, shed = 0, 0, 0, 0

function setup(thread) table.insert(threads, thread) end

function init(args)
  for line in io.lines(args[1]) do table.insert(requests, wrk.format("POST", "/v1/auctions", { ["Content-Type"] = "application/json" }, line)) end
  for line in io.lines(args[2]) do expected[line .. "\n"] = true end
  rest = tonumber(args[3])
  if rest == 0 then delay = nil end
end

function delay() return math.random(0, 2 * rest) end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end

function response(status, headers, body)
  if status == 200 and expected[body] then right = right + 1
  elseif status == 200 and body:find('"timedOut":true', 1, true) then late = late + 1
  elseif status == 503 and headers["Retry-After"] then shed = shed + 1
  else wrong = wrong + 1 end
end

function done(summary, latency)
  local thread, errors = threads[1], summary.errors
  io.write(string.format("\nresult %f %d %d %d %d %f %f\n", summary.duration / 1e6, thread:get("right"), thread:get("shed"), thread:get("late"),
    thread:get("wrong") + errors.connect + errors.read + errors.write + errors.timeout, latency:percentile(50) / 1e6, latency:percentile(99) / 1e6))
end
