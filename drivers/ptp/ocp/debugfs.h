/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _OCP_DEBUGFS_H
#define _OCP_DEBUGFS_H

void ocp_debugfs_init(void);
void ocp_debugfs_exit(void);

#endif /* _OCP_DEBUGFS_H */
