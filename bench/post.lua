-- Posts the first argument, with the second and a count in place of [<id>].
local body, prefix
local count = 0

function init(args)
  body, prefix = args[1], args[2]
end

function request()
  count = count + 1
  local filled = body:gsub("%[<id>%]", prefix .. "-" .. count)
  return wrk.format("POST", nil, { ["Content-Type"] = "application/json" }, filled)
end
