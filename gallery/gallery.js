// Optional extras: every page works without this script.
/* global document, requestAnimationFrame, getComputedStyle, getSelection, innerWidth, innerHeight */
const COLORS = ['default', 'bubblegum', 'greenhouse', 'ketchup', 'midnight'];
const COLORS_KEY = 'dotscr-colors';
const ACTIONS = { colors: nextColors, copy: copyCommand, saver: showStars };

const { classList, dataset } = document.documentElement;
classList.add('scripted');
dataset.colors = withStorage((storage) => storage.getItem(COLORS_KEY)) ?? COLORS[0];

document.addEventListener('click', ({ target }) => ACTIONS[target.dataset?.action]?.(target));
document.addEventListener('keydown', onKey);

/** Arrows move among the thumbnails when one has the focus, and otherwise turn the page. */
function onKey(event) {
  const { key, target } = event;
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (target.closest('video, dialog, .packages')) return;
  const grid = target.closest('.thumbnails');
  if (!grid) {
    const link = { ArrowLeft: 'a[rel=prev]', ArrowRight: 'a[rel=next]', Escape: 'a.control-box' }[key];
    if (link) document.querySelector(link)?.click();
    return;
  }
  const links = [...grid.querySelectorAll('a')];
  const columns = getComputedStyle(grid).gridTemplateColumns.split(' ').length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
  const next = step && links[target === grid ? 0 : links.indexOf(target) + step];
  if (!next) return;
  event.preventDefault();
  next.focus();
}

function nextColors() {
  dataset.colors = COLORS[(COLORS.indexOf(dataset.colors) + 1) % COLORS.length];
  withStorage((storage) => storage.setItem(COLORS_KEY, dataset.colors));
}

function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    // A browser may forbid storage, and then the colours last for one page.
    return undefined;
  }
}

async function copyCommand(button) {
  const command = button.parentElement.querySelector('code');
  getSelection().selectAllChildren(command);
  try {
    await navigator.clipboard.writeText(command.textContent);
    button.textContent = 'Copied';
  } catch {
    // Only a secure page has the clipboard.
    button.textContent = 'Selected';
  }
}

function showStars() {
  const dialog = document.body.appendChild(document.createElement('dialog'));
  dialog.className = 'saver';
  dialog.ariaLabel = 'Screen saver. Press any key to leave.';
  const canvas = dialog.appendChild(document.createElement('canvas'));
  const [width, height] = [(canvas.width = innerWidth), (canvas.height = innerHeight)];
  for (const type of ['click', 'keydown']) {
    dialog.addEventListener(type, (event) => {
      event.preventDefault();
      dialog.close();
    });
  }
  dialog.addEventListener('close', () => dialog.remove());
  dialog.showModal();

  const context = canvas.getContext('2d');
  const stars = Array.from({ length: 400 }, () => [Math.random() - 0.5, Math.random() - 0.5, Math.random()]);
  context.fillStyle = '#fff';
  requestAnimationFrame(function draw(time) {
    context.clearRect(0, 0, width, height);
    for (const [across, down, start] of stars) {
      const travelled = (start + time / 5000) % 1;
      const [spread, size] = [0.5 / (1 - travelled), Math.ceil(travelled * 4)];
      context.fillRect(width * (0.5 + across * spread), height * (0.5 + down * spread), size, size);
    }
    if (dialog.open) requestAnimationFrame(draw);
  });
}
