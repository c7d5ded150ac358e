-- Sends a method, a path and a body, filled in as `filled` in requests.mjs does.
local method, path, body, prefix
local count = 0

function init(args)
  method, path, body, prefix = args[1], args[2], args[3], args[4]
end

local function filled(text)
  local m = count % 1000 + 1
  return (text:gsub("%[<(%a+)>%]", { id = prefix .. "-" .. count, n = m + 1000, m = m }))
end

function request()
  count = count + 1
  return wrk.format(method, filled(path), { ["Content-Type"] = "application/json" }, filled(body))
end
