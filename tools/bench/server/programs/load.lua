-- For wrk: posts the file that is named after `--`, or with none gets the address with a thousand seeds in turn.
-- It reports in a form that is easy to read back.

---@param arguments string[]
function init(arguments)
  if arguments[1] then
    wrk.method = "POST"
    wrk.body = assert(io.open(arguments[1], "rb")):read("*a")
    return
  end
  local requests, turn = {}, 0
  for seed = 1, 1000 do requests[seed] = wrk.format("GET", wrk.path .. "?seed=" .. seed * 10) end
  request = function()
    turn = turn % #requests + 1
    return requests[turn]
  end
end

---@param summary { requests: integer, duration: number, errors: table<string, integer> }
---@param latency { percentile: fun(self, percent: number): number }
function done(summary, latency)
  local errors = 0
  for _, count in pairs(summary.errors) do errors = errors + count end
  local rate = summary.requests / summary.duration * 1e6
  print(string.format("rate=%f p99=%f errors=%d ", rate, latency:percentile(99) / 1000, errors))
end
