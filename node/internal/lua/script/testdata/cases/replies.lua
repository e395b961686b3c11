-- From Lua to the client.
return 3.99
return -3.99
return 1e300
return nil
return true
return false
return {1, 'a', {true, false}, nil, 5}
return type
return {ok = 'two\r\nlines'}
return {err = 'CODE text'}
return {1, {err = 'CODE inside'}, {ok = 'fine'}}
return {double = 3.5}
return {big_number = '12\r\n3'}
return {verbatim_string = {format = 'md', string = 'text'}}
return {map = {a = {set = {b = true}}}}
return setmetatable({}, {__index = function() return 1 end})
redis.setresp(3); return {true, false}
return {KEYS[1], ARGV[1], #KEYS, #ARGV}
return redis.error_reply('plain')
return redis.error_reply('-CODE with text')
return redis.error_reply(1)
return redis.status_reply('fine')
return redis.sha1hex('abc')

-- From a command to Lua.
return redis.call('SET', 'text', 12.5).ok
return {redis.call('GET', 'text'), redis.call('GET', 'missing') == false, redis.call('STRLEN', 'text') + 1}
redis.call('SET', 'n', 2^53); return redis.call('MGET', 'n', 'missing', 'text')
redis.call('HSET', 'hash', 'f', 'v'); return redis.call('HGETALL', 'hash')
redis.setresp(3); return redis.call('HGETALL', 'hash').map.f
redis.setresp(3); redis.call('SADD', 'set', 'm'); return redis.call('SMEMBERS', 'set')
redis.setresp(3); redis.call('ZADD', 'zset', 1.5, 'm'); return {redis.call('ZSCORE', 'zset', 'm'), redis.call('GET', 'missing') == nil}

-- Failures.
return redis.call('INCR', 'hash')
return redis.pcall('INCR', 'hash')
return redis.pcall('INCR', 'hash').err
return {pcall(redis.call, 'INCR', 'hash')}
return redis.call('MULTI')
error('plain')
error({err = 'CODE text'})
error(redis.error_reply('CODE text'))
error()
redis.setresp(4)
redis.set_repl(4)
redis.sha1hex()
