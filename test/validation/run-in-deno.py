"""Has Deno's kernel run the given notebook in its own folder, and prints all its outputs as JSON.

nbconvert stops reading a cell's outputs when the kernel says that it is idle, and Deno often says so before it has sent them.
Outputs do keep their order, so this prints a marker after the last cell and reads until the marker arrives.
"""
import json
import sys
import uuid
from pathlib import Path

from jupyter_client.manager import start_new_kernel

path = Path(sys.argv[1]).resolve()
cells = json.loads(path.read_text(encoding='utf8'))['cells']
manager, client = start_new_kernel(kernel_name='deno', cwd=path.parent, stdout=sys.stderr)
outputs = []


def run(code, is_last):
    request = client.execute(code)
    while True:
        message = client.get_iopub_msg(timeout=600)
        content = message['content']
        if message['msg_type'] in ('stream', 'display_data', 'execute_result', 'error'):
            outputs.append({'output_type': message['msg_type'], **content})
        if is_last(content, message['parent_header'].get('msg_id') == request):
            return


try:
    for cell in cells:
        if cell['cell_type'] == 'code':
            run(''.join(cell['source']), lambda content, own: own and content.get('execution_state') == 'idle')
    marker = uuid.uuid4().hex
    run(f"console.log('{marker}')", lambda content, own: marker in content.get('text', ''))
finally:
    client.stop_channels()
    manager.shutdown_kernel(now=True)
json.dump(outputs, sys.stdout)
