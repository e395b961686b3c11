package engine

import (
	"crypto/subtle"
	"strings"
)

// AdminUser is the name under which the owner of a node logs in over the
// network. No rule of the node's configuration binds it.
const AdminUser = "(shardlab)"

// IsAdminLogin reports whether a name and a password are the owner's.
func (e *Engine) IsAdminLogin(user, password string) bool {
	return user == AdminUser && e.AdminKey != "" && subtle.ConstantTimeCompare([]byte(password), []byte(e.AdminKey)) == 1
}

// logsInAsAdmin reports whether a request is an AUTH or a HELLO with the owner's login.
func (e *Engine) logsInAsAdmin(args []string) bool {
	if !strings.EqualFold(args[0], "auth") && !strings.EqualFold(args[0], "hello") {
		return false
	}
	for i := 2; i < len(args); i++ {
		if e.IsAdminLogin(args[i-1], args[i]) {
			return true
		}
	}
	return false
}

// HideAdminKey returns a text that is safe to show, wherever a request put the key.
func (e *Engine) HideAdminKey(text string) string {
	if e.AdminKey == "" {
		return text
	}
	return strings.ReplaceAll(text, e.AdminKey, redacted)
}
