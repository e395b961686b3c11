-- Assignment and scope.
local a, b = 1, 2; a, b = b, a; return a, b
local t = {1, 2, 3}; t[1], t[3] = t[3], t[1]; return t
local i, t = 1, {}; i, t[i] = i + 1, 20; return i, t
local a, b, c = 1, 2, 3; a, b, c = (function() return 7, 8 end)(); return a, b, c
local a, b = 0, 1; for _ = 1, 10 do a, b = b, a + b end; return a, b
local function f(a) local b = 5; a = tostring(a); return a, b end; return f(1)
local function f(a, b) b = math.max(a, b); return a, b end; return f(3, 2)
local a = 1; a = {a, a}; return a
local a, b = false, 2; a = b and a or b + 1; return a
local t = {}; t.x = nil or false; t.y = 1 and 2; t.z = t.x or t.y; return t
local tostring = function(x) return '<' .. tostring(x) .. '>' end; return tostring(1)
local function fact(n) if n < 2 then return 1 end return n * fact(n - 1) end; return fact(20)
local t = {a = {}}; function t.a.f(x) return x end; function t.a:m(x) return self == t.a, x end; return t.a.f(1), t.a:m(2)
local f; function f() return 1 end; return f()
local n = 0; repeat local done = n > 2; done = done or false; n = n + 1 until done; return n
local fs = {}; for i = 1, 3 do fs[i] = function() i = i + 1; return i end end; return fs[1](), fs[1](), fs[3]()
local fs = {}; for i = 1, 3 do local x = i; fs[i] = function() return x end; if i == 2 then break end end; local y = 9; return fs[1](), fs[2]()
local fs, i = {}, 0; while true do i = i + 1; local x = i; fs[i] = function() return x end; if i == 2 then break end end; local y, z = 8, 9; return fs[1](), fs[2]()
local fs, i = {}, 0; repeat i = i + 1; local x = i; fs[i] = function() return x end until x == 3; return fs[1](), fs[2](), fs[3]()
local fs = {}; for _, v in ipairs{5, 6} do do local x = v; fs[#fs + 1] = function() return x, v end; if v == 6 then break end end end; local a, b, c, d, e, f = 1, 1, 1, 1, 1, 1; return fs[1](), fs[2]()
local f; for _ = 1, 2 do if true then local x = 'kept'; f = function() return x end; break end end; local a, b, c, d, e, g, h = 1, 1, 1, 1, 1, 1, 1; return f()
local function f() return 'value' end; return {'element', x = f()}
local out = {}; for i = 1, 2 do local x; out[i] = x == nil; x = 1 end; return out
local a; local b; local c = 1; local d, e; return a, b, c, d, e
local function f(...) return select('#', ...), ... end; return f(nil, 1, nil)
local function f(...) return arg.n, arg[2] end; return f(4, 5)
local function f(...) local t = {}; t[1] = ...; return t, 'x' .. ..., (...) end; return f(4, 5)
local function two() return 1, 2 end; local t = {}; t.x = two(); return {two(), two()}, {(two())}, t, 'a' .. two()
local function two() return 1, 2 end; return {two(), x = 1}, {x = two()}, {[two()] = two()}
local function loop(n) if n == 0 then return 'done' end return loop(n - 1) end; return loop(50000)
local function depth(n) if n == 0 then return 0 end return 1 + depth(n - 1) end; return depth(15000)
local t = {1, 2}; local function step(_, i) if i < 2 then return i + 1 end end; local n = 0; for i in step, nil, 0 do n = n + i end; return n
local it = (function() local i = 0; return function(s, c) i = i + 1; if i < 3 then return i, s, c end end end)(); local out = {}; do local a, b, c = 7, 8, 9 end; for i, s, c in it do out[i] = {s, c} end; return out
return 1 < 2, 'a' < 'b', 'a' <= 'a', 1 == '1', not nil, nil == false, 1 and nil, nil or 2, false and 1
local a, b = 1, nil; local c = (a and b) or (b and a) or (a == 1); if not (a > 2 or b) and c then return c, not a == b end
return "\65\066\n\"", [[a]], [==[]]]==], #"\0\255"

-- Numbers.
return 0.1 + 0.2, 1e15, 1e14, 123456789012345, 2^53, 1e100, -1.5e-7, 1/3, 100 / 2
return 'at ' .. 1700000000000, 'at ' .. 1700000000000000, 0.1 .. '', 1 .. 2, 1/0 .. '', -1/0 .. ''
return 010, 0010, 0x10, 0XfF, 1e999, .5, 3., 1e+2, 0xffffffffffffffff
return '010' + 0, '0x10' * 1, ' 5 ' - 1, '1e2' / '4', -'2', '2' ^ '3', '7' % '4'
return 5 % 3, -5 % 3, 5 % -3, 5.5 % 2, (2^60 + 2^10) % 1000003, 123456789 * 1103515245 % 4294967291
return 2^10, 10^15, 2^0.5, 10^-2, -2^2, 2^3^2
return tonumber('1e3'), tonumber('010'), tonumber('0x1A'), tonumber(' 1 '), tonumber(''), tonumber('1 2'), tonumber('1_0'), tonumber('0b1'), tonumber('.5'), tonumber('5.'), tonumber('+3')
return tonumber('inf'), tonumber('-inf'), tonumber('1e'), tonumber(nil), tonumber({}), tonumber('9223372036854775808'), tonumber('0x')
return tonumber('ff', 16), tonumber('0xff', 16), tonumber('z', 36), tonumber('102', 2), tonumber(11, 2), tonumber('1.5', 10), tonumber('-1', 16)
return tonumber()
return tonumber('1', 99)
local n = 0; for i = '1', '3' do n = n + i end; for i = 3, 1, -1 do n = n + i end; for i = 1, 2, 0.5 do n = n + i end; return n
for i = 1, 'x' do end
for i = nil, 1 do end
for i = 1, 2, {} do end

-- Tables.
local t = {}; t[50000000] = 1; t[1700000000] = 2; t[2^40] = 3; return #t, t[50000000], t[1700000000], t[2^40], t
local t = {}; t[3] = 'c'; t[2] = 'b'; local before = #t; t[1] = 'a'; return before, #t, table.concat(t)
local t = {[1] = 'a', [2] = 'b', [40000000] = 'z', [0] = 0, [-1] = 1, [1.5] = 2}; return #t, t
local t = {[2] = 'key', 'a', 'b', [3] = 'c'}; return t
return #{1, nil, 3}, #{nil}, #{1, 2, nil}, #{n = 1}
local t = {1, 2, 3, a = 1, b = 2, [9] = 1, [20] = 2}; local n = 0; for k in pairs(t) do t[k] = nil; n = n + 1 end; return n, next(t)
local t = {1, 2, 3, a = 1, b = 2}; local n = 0; for k in pairs(t) do if k == 3 then t[k] = nil end; n = n + 1 end; return n, t
local t = {}; t[5] = 1; t[5] = nil; for i = 1, 6 do t[i] = i end; t[6] = nil; t[5] = nil; return #t, t
local t = {}; for i = 1, 30000 do t[i] = i end; for i = 1, 30000 do t[#t] = nil end; return #t
local t = {}; t[1.0] = 'a'; t['1'] = 'b'; t[true] = 'c'; return t[1], t['1'], t[true], rawget(t, 1), t[nil]
local t = {}; t[nil] = 1
local t = {}; t[0/0] = 1
local t = {[nil] = 1}
local n = 0; for i in ipairs{1, 2, nil, 4} do n = i end; return n

-- Metatables.
local t = setmetatable({}, {__index = function(_, k) return k end}); return t.x, t[1], t[77], rawget(t, 77)
local base = {[1000] = 'far', x = 1}; local t = setmetatable({}, {__index = base}); return t[1000], t.x
local log = {}; local t = setmetatable({a = 1}, {__newindex = log}); t.a = 2; t.b = 3; t[99] = 4; return t, log
local t = setmetatable({}, {__newindex = function(t, k, v) rawset(t, k, v * 2) end}); t.x = 2; t.x = 5; t.y = 1; return t
local m = {}; for _, e in ipairs{'add', 'sub', 'mul', 'div', 'mod', 'pow', 'concat', 'unm'} do m['__' .. e] = function() return e end end; local t = setmetatable({}, m); return t + 1, '1' - t, t * t, 2 / t, t % 2, t ^ 'x', 'a' .. 'b' .. t, -t
local m = {__eq = function() return true end, __lt = function(a, b) return a[1] < b[1] end}; local a, b = setmetatable({1}, m), setmetatable({2}, m); return a == b, a < b, a >= b, rawequal(a, b)
local t = setmetatable({}, {__call = function(_, a) return a end, __tostring = function() return 'it' end}); return t(4), tostring(t), pcall(t, 5)
local t = setmetatable({}, {__metatable = 'mine'}); return getmetatable(t), pcall(setmetatable, t, {})
local t = {}; setmetatable(t, {__index = t}); return t.x
local t = {}; setmetatable(t, {__newindex = t}); t.x = 1
return getmetatable('').__index == string, ('x'):rep(2), getmetatable(1)
return loadstring('return 1 + ...')(2), loadstring('error("x")', '=name') ~= nil, pcall(loadstring('error("x")'))
local parts = {'return ', '4', '2'}; return load(function() return table.remove(parts, 1) end)()

-- Errors.
local t; return t.x
local t = {}; return t.a.b
local t = {}; t.a.b = 1
local t, k = {}, 5; return t[k].x
local t; local k = 5; return t[k]
local t; return (function() return t.x end)()
local t = {}; t.f()
local t = {}; t:m()
local t; t:m()
local f = 5; f()
return (nil)()
local a = false; return a + 1
local t = {}; return 1 + t.n
local s = 'abc'; return s * 2
local t = {}; return 2 % t
local t = {}; return -t
local n = 5; return #n
local t = {}; return 'a' .. t.name .. 'b'
local v = false; return 'a' .. v
return 1 < '2'
return {} < {}
local v = false; return v <= 1
for _ in 5 do end
return pcall(error)
return {pcall(error, {code = 1})}
return pcall(function() error('x') end)
return pcall(function() error('100%d', 0) end)
return pcall(function() error(42) end)
local function check() error('caller', 2) end; return pcall(function() check() end)
return pcall(5)
return pcall(function() error({err = 'E text'}) end)
return xpcall(function() error({1}) end, function(e) return e[1] + 1, 'more' end)
return xpcall(function() return 1, 2 end, error)
return assert(1, 2, 3)
assert(false)
assert(nil, '50%s')
local n = 0; local function add() n = n + 1 end; pcall(error, 'x'); pcall(function() local t; return t.x end); add(); n = n + 10; add(); return n
local get; pcall(function() local x = 'kept'; get = function() return x end; error() end); local a, b, c = 1, 2, 3; pcall(function() local y, z = 4, 5 end); return get()
local function f() return 1 + f() end; return pcall(f)
local function f() local ok, e = pcall(f); return e end; return f()
return select(-1, 1, 2), select(2, 1), select('#')
return select(0)

-- Coroutines.
local co = coroutine.create(function(a) local b, c = coroutine.yield(a + 1); return b, c end); return {coroutine.resume(co, 1)}, coroutine.status(co), {coroutine.resume(co, 5)}, coroutine.status(co), coroutine.resume(co)
local n = 0; for v in coroutine.wrap(function() for i = 1, 4 do coroutine.yield(i) end end) do n = n + v end; return n
return coroutine.resume(coroutine.create(function() error('inside') end))
return {pcall(coroutine.wrap(function() error({7}) end))}
coroutine.wrap(function() local t; return t.x end)()
return coroutine.wrap(function() return pcall(coroutine.yield) end)()
local outer; outer = coroutine.create(function() return coroutine.wrap(function() return coroutine.status(outer), coroutine.resume(outer) end)() end); return coroutine.running(), type(outer), coroutine.resume(outer)
local next = coroutine.wrap(function() return coroutine.yield(redis.call('INCR', 'turns')) end); return next(), next(8)

-- The globals.
x = 1
function f() end
return missing
string.rep = nil
return pcall(rawset, _G, 'x', 1)
return pcall(setmetatable, string, {})
return pcall(table.insert, math, 1)
local a; a, _G.b = 1, 2
return rawget(_G, 'io'), rawget(_G, 'require'), rawget(_G, 'dofile'), rawget(_G, 'loadfile'), rawget(_G, 'print'), rawget(_G, 'debug'), rawget(_G, 'package'), _VERSION
