/* Finds the files of a document. */
#include <dirent.h>
#include <errno.h>
#include <string.h>

#include "lib/board/document.h"
#include "lib/ini/decode.h"
#include "lib/util/memory.h"

void document_add_file(struct document *document, const char *path, struct report *report)
{
	CLEANUP(free) char *bytes = NULL;
	struct problem problem;
	size_t size = 0;

	if (read_file(path, CONFIG_MAX_FILE_BYTES, &bytes, &size, &problem) < 0)
		report_error(report, (struct origin){ .file = path }, "%s", problem.text);
	else
		document_add_text(document, path, bytes, size, report);
}

static bool is_ini_file(const char *name)
{
	return text_equal(strrchr(name, '.') ?: "", ".ini");
}

/* False for what is skipped without a note: hidden files, backups and files that were set aside. */
static int may_be_meant(const struct dirent *entry)
{
	const char *name = entry->d_name, *extension = strrchr(name, '.') ?: "";

	if (name[0] == '.' || is_ini_file(name))
		return name[0] != '.';
	return !strchr("~#", name[strlen(name) - 1]) && !text_after(name, "README") &&
	       !text_after(extension, ".dpkg-") && !text_after(extension, ".rpm") &&
	       choice_find(".bak|.old|.orig|.save|.disabled|.off|.example|.sample|.md", extension) <
	               0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
	return strcmp((*a)->d_name, (*b)->d_name);
}

void document_add_folder(struct document *document, const char *path, struct report *report)
{
	CLEANUP(free) struct dirent **entries = NULL;
	int count = scandir(path, &entries, may_be_meant, by_name);

	if (count < 0 && errno == ENOTDIR)
		report_note(report, (struct origin){ .file = path },
		            "is skipped, since it is not a folder");
	else if (count < 0 && errno != ENOENT)
		report_error(report, (struct origin){ .file = path }, "cannot be read: %m");
	for (int i = 0; i < count; i++) {
		CLEANUP(free) char *file = xasprintf("%s/%s", path, entries[i]->d_name);

		if (is_ini_file(entries[i]->d_name))
			document_add_file(document, file, report);
		else
			report_note(
				report, (struct origin){ .file = file },
				"is skipped, since only files whose names end in .ini are read");
		free(entries[i]);
	}
}
