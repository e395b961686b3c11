-- string
return ('hello'):sub(2, -2), ('hello'):sub(-3), ('hello'):sub(0), ('hello'):sub(4, 2), ('hello'):sub(-99, 99), string.sub(12345, '2', 3.9)
return ('aÉz'):upper(), ('AÉZ'):lower(), ('abc'):reverse(), ('ab'):rep(3), ('ab'):rep(-1), ('é'):len()
return ('abc'):byte(), ('abc'):byte(-1), {('abc'):byte(0)}, {('abc'):byte(1, -1)}, {('abc'):byte(-9)}, string.char(104, 0, 255)
return string.char(256)
return string.rep()
return ('x'):rep({})
return string.len(nil)
return string.format('%d %5d %-5d| %05d %+d % d %.3d %i', 1, 2, 3, 4, 5, 6, 7, -8.9)
return string.format('%d %d %d', '12', 2^53, -2^63), string.format('%x %X %#x %#x %o %#o %u %#06x %08x', 255, 255, 255, 0, 8, 8, 3, 255, -1)
return string.format('%f %.2f %10.3f %.0f %.0f %e %E %g %g %g %G %#g %.0e %010.2f', 1, 2.675, 3.14159, 0.5, 1.5, 12345.678, 0.00012, 100000, 1000000, 1e-5, 1e-10, 1, 15, -1.5)
return string.format('%.17g %.14g %.0g %.3g %f %5f %E %+f', 0.1, 0.1, 25, 1234.5, 1/0, -1/0, 1/0, 1/0)
return string.format('%s %5s|%-5s|%.2s %s %s%%', 'a', 'é', 'b', 'xyz', 1.5, 1e15), string.format('%c%c%3c', 65, 200, 66), string.format('%s', 'a\0b')
return string.format('%q', 'a"b\\c\n\r\0\200')
return string.format('%d', 'x')
return string.format('%s', {})
return string.format('%s', nil)
return string.format('%s')
return string.format('%y', 1)
return string.format('%100d', 1)
return string.format('%-+ #0-d', 1)

-- Patterns.
return {('a.b'):find('.', 1, true)}, {('abc'):find('b')}, {('abc'):find('')}, {('abc'):find('', 10)}, {('abc'):find('c', -1)}, ('abc'):find('x')
return {('key:123'):find('(%a+):(%d+)')}, {('abc'):find('()b()')}, {('abc'):find('^b', 2)}, ('abc'):find('^b')
return ('  trim  '):match('^%s*(.-)%s*$'), ('2024-01-02'):match('(%d+)-(%d+)-(%d+)')
return ('f(a(b)c)d'):match('%b()'), ('THE (quick) fox'):find('%f[%a]%a+%f[%A]', 5), ('abab'):match('(ab)%1'), ('a$b'):match('a$b')
return ('a]b-c^'):match('[]]'), ('a-b'):match('[a%-]+'), ('a-b'):match('[b-]+'), ('a^'):match('[^a]'), ('x9_'):match('[%w_]+'), ('a\0'):match('%z'), ('ab'):match('a?b?c?')
return ('{tag}:x'):match('{(.*)}'), ('aaa'):match('a-'), ('aaab'):match('a-b'), ('a.b'):match('%p'), ('Ab'):match('%u%l'), ('fF'):match('%x+'), ('\t'):match('%c'), ('a1'):match('%D%S')
local out = {}; for k, v in ('a=1, b=2'):gmatch('(%w+)=(%w+)') do out[#out + 1] = k .. v end; for w in ('a,,b'):gmatch('[^,]*') do out[#out + 1] = w end; for w in ('^a'):gmatch('^a') do out[#out + 1] = w end; return out
return {('hello'):gsub('l', 'L')}, {('hello'):gsub('l', 'L', 1)}, {('abc'):gsub('', '-')}, {('abc'):gsub('%w*', 'x')}, {('aaa'):gsub('^a', 'b')}, {('abc'):gsub('b*', '-')}
return {('a b'):gsub('(%w) (%w)', '%2 %1 %0 %%')}, {('ab'):gsub('%w', '%1%1')}, {('ab'):gsub('()', '%1')}, {('ab'):gsub('a', 5)}
return {('$a $b'):gsub('%$(%w)', {a = 1})}, {('ab'):gsub('.', function(c) if c == 'a' then return 'X' end end)}
return ('ab'):gsub('.', '%2')
return ('ab'):gsub('.', {a = {}})
return ('ab'):gsub('.')
return ('ab'):match('[a')
return ('ab'):match('x[')
return ('ab'):match('a%')
return ('ab'):match('(a')
return ('ab'):match('a)')
return ('ab'):match('%1')
return ('ab'):match('%b')
return ('ab'):match('%fa')
return ('ab'):match(('()'):rep(33))
return #('a'):rep(300000):match('.-$'), #('a'):rep(300000):match('(a*)')

-- table
local t = {}; table.insert(t, 'a'); table.insert(t, 1, 'b'); table.insert(t, 3, 'c'); table.insert(t, 9, 'd'); table.insert(t, nil); return t
local t = {1, 2, 3, 4}; return table.remove(t), table.remove(t, 1), {table.remove(t, 7)}, {table.remove({})}, t, #t
local t = {1, 2}; t[9] = 9; table.insert(t, 1, 0); return #t, t
return table.insert({}, 1, 2, 3)
return table.concat({1, 'a', 2.5}, ', '), table.concat({}, 'x'), table.concat({1, 2, 3}, '', 2), table.concat({1, 2, 3}, '-', 3, 2)
return table.concat({1, {}})
return table.concat({1, false})
return table.getn{1, 2}, table.maxn{1, [7.5] = 1}, table.foreach({a = 1}, function(k) return k end), table.foreachi({4, 5}, function(i, v) if i == 2 then return v end end)
return {unpack({1, 2, 3}, 2)}, {unpack({}, 1, 2)}, {unpack({[0] = 'z', 'a'}, 0)}
return select('#', unpack({}, 1, 7999))
return unpack({}, 1, 8000)
local t = {5, 2, 8, 1, 9, 3}; table.sort(t); local s = {'b', 'a', 'C'}; table.sort(s, function(a, b) return a > b end); return t, s
local out = {}; for n = 1, 60, 3 do local t = {}; for i = 1, n do t[i] = {i * 7 % 5, i} end; table.sort(t, function(a, b) return a[1] < b[1] end); for i = 1, n do out[#out + 1] = t[i][2] end end; return table.concat(out, ' ')
table.sort({1, 'a'})
table.sort({1, 1, 1, 1, 1}, function() return true end)
table.sort({1, 1, 1, 1, 1}, function(a, b) return a <= b end)

-- math
return math.floor(-1.5), math.ceil('1.2'), math.abs(-3), math.max(1, 5, 2), math.min(2, '1'), math.huge, -math.huge, math.pi, math.sqrt(2)
return math.fmod(-7, 3), math.pow(2, 10), math.log10(1000), math.floor(math.log10(1e15)), math.log(10), math.exp(1), math.deg(1), math.rad(90), math.ldexp(1, 4), {math.modf(-3.25)}, math.frexp(8)
return math.max()
return math.floor(nil)
math.randomseed(42); return math.random(), math.random(100), math.random(-5, 5), math.random(1000000)
math.randomseed('1700000000123'); return math.random(1, 1000000000)
return math.random(0)
return math.random(2, 1)

-- bit
return bit.tobit(2^32 + 5), bit.tobit(0xffffffff), bit.tobit(1.5), bit.tobit(2.5), bit.tobit(-1.5), bit.bnot(0), bit.band(0xff, '15', 7), bit.bor(1, 2), bit.bxor(5, 1)
return bit.lshift(1, 31), bit.lshift(1, 33), bit.rshift(-1, 28), bit.arshift(-256, 4), bit.rol(0x12345678, 12), bit.ror(0x12345678, 12), bit.bswap(0x12345678), bit.lshift(1, -1)
return bit.tohex(255), bit.tohex(-1, -4), bit.tohex(0x1234, 2), bit.tohex(1, 99), bit.tohex(1, 0)
return bit.band('x')
