#include "clients/applet/autostart.h"

#include <errno.h>
#include <glib/gstdio.h>

#include "clients/applet/names.h"

#define GROUP G_KEY_FILE_DESKTOP_GROUP

static char *path_of(const char *id)
{
	return g_strdup_printf("%s/autostart/%s.desktop", g_get_user_config_dir(), id);
}

bool autostart_is_on(const char *id)
{
	g_autoptr(GKeyFile) entry = g_key_file_new();
	g_autofree char *path = path_of(id);

	if (!g_key_file_load_from_file(entry, path, G_KEY_FILE_NONE, NULL))
		return false;

	g_autofree char *enabled =
		g_key_file_get_value(entry, GROUP, "X-GNOME-Autostart-enabled", NULL);

	return !g_key_file_get_boolean(entry, GROUP, "Hidden", NULL) &&
	       g_strcmp0(enabled, "false") != 0;
}

static bool fail(const char *path, GError **error)
{
	int code = errno;

	g_set_error(error, G_FILE_ERROR, (int)g_file_error_from_errno(code), "%s: %s", path,
	            g_strerror(code));
	return false;
}

bool autostart_set(const char *id, const char *command, bool on, GError **error)
{
	g_autofree char *path = path_of(id);
	g_autofree char *folder = g_path_get_dirname(path);
	g_autofree char *entry = g_strdup_printf("[" GROUP "]\nType=Application\nName=" APPLET_TITLE
	                                         "\nIcon=" APPLET_ID "\nExec=%s\n",
	                                         command);

	if (!on)
		return g_remove(path) == 0 || errno == ENOENT || fail(path, error);
	if (g_mkdir_with_parents(folder, 0700) < 0)
		return fail(folder, error);
	return g_file_set_contents(path, entry, -1, error);
}
